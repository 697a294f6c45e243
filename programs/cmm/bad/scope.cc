// Block: its variables end with it.
int main() { { int count = 1; } printInt(count); }
