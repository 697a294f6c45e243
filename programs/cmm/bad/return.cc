// Return: the value has the return type.
void f() { return 0; }
int main() { return true; }
