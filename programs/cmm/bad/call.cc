// Call: the function exists, and the arguments fit.
int twice(int n) { return n + n; }
int main() {
  twice(1, 2);
  twice(1.0);
  twise(1);
  printInt(1.5);
}
