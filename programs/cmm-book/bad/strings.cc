// Strings can only be joined and compared for equality.
int main() { "a" < "b"; -"a"; "a" + 1; }
