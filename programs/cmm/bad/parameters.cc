// Function: parameters differ, are not void, and share a block with the body.
void f(int a, int a, void v, int b) { int b; }
int main() {}
