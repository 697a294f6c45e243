int main() {
  int n = readInt();
  int i = 0;
  int sum = 0;
  while (i < n) { sum = sum + i; i++; }
  printInt(sum);
}
