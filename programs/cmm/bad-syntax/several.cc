// The parser recovers, and finds the later errors too.
int main() {
  int a = 1, b = 2;
  if (a < b) a = a % 2; else a = -a;
  printInt(a)
  return 0;
}
int f( { }
