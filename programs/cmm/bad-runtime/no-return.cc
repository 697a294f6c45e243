// Function: only main and void functions may just end.
int sign(int n) { if (n > 0) return 1; else {} }
int main() { printInt(sign(0)); }
