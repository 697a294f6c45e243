// Program: a function is defined once.
int f() { return 1; }
double f() { return 1.0; }
int main() { return f(); }
