// Only the chosen branch is evaluated, so the recursion ends and nothing is divided by zero.
int gcd(int a, int b) { return b == 0 ? a : gcd(b, a % b); }

int main() {
  int a = readInt();
  int b = readInt();
  printInt(gcd(a, b));
}
