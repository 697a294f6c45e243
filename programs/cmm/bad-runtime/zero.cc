// Divide: an integer is not divided by zero.
int main() { int n = 0; printInt(1); printInt(1 / n); }
