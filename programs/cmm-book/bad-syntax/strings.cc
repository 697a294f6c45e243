// A string ends on its line, and has only the known escapes.
int main() {
  printString("\q");
  printString("open);
}
