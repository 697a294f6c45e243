int main() {
  int n = readInt();
  int divisors = 0;
  int a = 1;
  while (a <= n) {
    int d = 1;
    while (d <= a) {
      if (a / d * d == a) divisors++; else {}
      d++;
    }
    a++;
  }
  printInt(divisors);
}
