// Without Coerce, an int is no double.
int main() { double d = 1; d = d + 1; }
