int main() { printDouble(7.5 % 2); }
