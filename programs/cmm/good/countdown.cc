int main() {
  int n = 2;
  while (n-- > 1) { int twice = n + n; printInt(twice); }
  return n;
}
