// A remainder has the sign of its left operand, and % groups to the left with * and /.
int main() {
  printInt(7 % 3);
  printInt((0 - 7) % 3);
  printInt(7 % (0 - 3));
  printInt(2 * 7 % 4);
  printInt(1 + 7 % 4 * 2);
}
