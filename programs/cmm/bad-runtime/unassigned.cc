// Variable: the initialiser sees the new variable, which is still null.
int main() { int x = 1; { int x = x + 1; } }
