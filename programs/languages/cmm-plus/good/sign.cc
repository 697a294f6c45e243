// ?: groups to the right, and binds more loosely than || but more tightly than =.
int sign(int n) { return n < 0 ? 0 - 1 : n == 0 ? 0 : 1; }

int main() {
  for (int n = 0 - 5; n <= 5; n = n + 5) printInt(sign(n));
  int x;
  x = true || false ? 10 : 20;
  printInt(x);
}
