// Beside a double branch, an int branch becomes a double, even when it is the chosen one.
int main() {
  printDouble((true ? 1 : 2.0) / 2);
  printDouble((true ? 1 : 2) / 2);
  printDouble(false ? 0.5 : 7 / 2);
}
