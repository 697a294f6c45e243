int main() {
  int n = readInt();
  int total = 0;
  while (n > 0) {
    int a = n;
    {
      int b = a + 1;
      {
        int c = b + a;
        if (c > 100) { total = total + c; } else { total = total - c; }
      }
    }
    n--;
  }
  printInt(total);
}
