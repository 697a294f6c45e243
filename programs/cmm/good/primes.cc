// A return leaves the loop and the block around it.
bool isPrime(int n) {
  int d = 2;
  while (d * d <= n) {
    if (n / d * d == n) { return false; } else d++;
  }
  return n > 1;
}

int main() {
  int n = 0;
  while (++n < 30) if (isPrime(n)) printInt(n); else {}
  return 0;
}
