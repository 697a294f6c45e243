// Program: the built-in functions count as defined.
int readInt() { return 4; }
int main() {}
