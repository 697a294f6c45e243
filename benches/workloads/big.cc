int main() {
  int n = readInt();
  int product = 1;
  int sum = 0;
  while (n > 0) { product = product * n; sum = sum + product; n--; }
  printInt(sum - sum / 1000000007 * 1000000007);
}
