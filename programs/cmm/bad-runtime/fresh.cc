// Decls: a declaration sets null each time that it runs.
int main() {
  int round = 0;
  while (round++ < 2) { int kept; if (round == 1) kept = 5; else kept++; }
}
