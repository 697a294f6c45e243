// PostIncr: only a number can be incremented.
int main() { bool b = true; b++; }
