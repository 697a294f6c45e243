// Decls and Init: a name is new in its block, and not void.
int main() {
  int x, x;
  void v;
  double x = 1.0;
}
