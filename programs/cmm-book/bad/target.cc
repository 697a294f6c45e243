// The grammar allows any target, and typing only a variable.
int main() { int x = 0; x + 1 = 2; x++ ++; }
