// Operands and arguments go from left to right, and && and || stop early.
int pair(int tens, int ones) { return 10 * tens + ones; }

int main() {
  int i = 1;
  printInt(pair(i++, i++));
  printInt(i-- - --i);
  false && (i = 50) > 0;
  true || (i = 60) > 0;
  printInt(i);
}
