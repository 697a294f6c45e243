// An int becomes a double at the last moment.
int main() {
  double d;
  int i;
  printDouble(1.5 + 1 / 2);
  printDouble((d = i = 3) / 2);
  printDouble(i / 2);
  printDouble(++d);
}
