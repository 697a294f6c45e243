// ReadInt: the input holds an integer.
int main() { printInt(readInt() + readInt()); }
