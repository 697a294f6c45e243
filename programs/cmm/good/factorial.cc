// 12! is the last factorial that fits in 32 bits.
int main() {
  int n = readInt();
  int product = 1;
  while (n > 1) product = product * n--;
  printInt(product);
  return 0;
}
