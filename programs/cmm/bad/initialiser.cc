// Init: the initialiser has the declared type.
int main() { int half = 0.5; }
