// Program: main returns int and has no parameters.
void main() {}
