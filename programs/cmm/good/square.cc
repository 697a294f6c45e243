int main() {
  int x = 6;
  printInt(x * ++x);
}
