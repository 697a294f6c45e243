// ReadString: the input holds a word.
int main() { printString(readString()); }
