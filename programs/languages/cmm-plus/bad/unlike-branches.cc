int main() { printInt(1 < 2 ? 1 : false); }
