// Unary minus, and a return without a value.
void countUp(int n) {
  if (n > 0) return; else printInt(n);
  countUp(-(-n - 1));
}

int main() {
  int x;
  (x) = -2;
  countUp(x);
  printDouble(-0.5 * 3.0);
}
