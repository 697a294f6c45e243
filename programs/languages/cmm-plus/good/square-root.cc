// The first clause may be an expression, and then the variable outlives the loop.
int main() {
  int n = readInt();
  int root;
  for (root = 0; (root + 1) * (root + 1) <= n; root++) {}
  printInt(root);
}
