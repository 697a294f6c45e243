// Integers do not overflow: 25! is past 64 bits.
int main() {
  int n = readInt();
  int product = 1;
  while (n > 1) product = product * n--;
  printInt(product);
  return 0;
}
