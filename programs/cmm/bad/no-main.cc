// Program: there is a main.
int mian() { return 0; }
