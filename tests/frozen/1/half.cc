int half(int n) { return n / 2; }

int main() {
  int x = half(1);
  return 1 / x;
}
