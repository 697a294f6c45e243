// A block must be closed.
int main() {
  while (true) {
  return 0;
}
