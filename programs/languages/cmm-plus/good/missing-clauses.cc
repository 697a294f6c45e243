// Any clause may be left out. Without a condition, only a return ends the loop.
int powerAbove(int n) {
  int power = 1;
  for (;;) {
    if (power > n) return power;
    power = 2 * power;
  }
}

int main() {
  int n = 3;
  for (; n > 1; n--) printInt(n);
  for (int i = 0; i < 2;) printInt(i++);
  printInt(powerAbove(20));
}
