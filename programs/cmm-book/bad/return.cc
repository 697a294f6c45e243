// ReturnVoid: only a void function returns without a value.
int main() { return; }
