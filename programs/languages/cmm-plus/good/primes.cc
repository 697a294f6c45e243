// A return leaves the loop and the function at once.
bool prime(int n) {
  for (int d = 2; d * d <= n; d++)
    if (n % d == 0) return false;
  return true;
}

int main() {
  for (int n = 2; n < 20; n++)
    if (prime(n)) printInt(n);
}
