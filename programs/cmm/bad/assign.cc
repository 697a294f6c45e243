// Assign: the variable is declared, and the value has its type.
int main() { bool done; done = 1; dome = true; }
