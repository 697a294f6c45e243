// An inner x hides the outer one only from its declaration on.
int main() {
  int x = 1;
  {
    x = x + 1;
    int x = 10;
    { x++; double x = 0.5; printDouble(x); }
    printInt(x);
  }
  if (true) int x = 99; else {}
  printInt(x);
}
