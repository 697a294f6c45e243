// A comment must be closed.
int main() { /* return 0; }
