int main() {
  for (int d = 2; d >= 0; d--) printInt(7 % d);
}
