// A move from peg 1 to peg 3 is written as 13. A void call can be returned.
void move(int discs, int from, int to) {
  if (discs == 1) return printInt(10 * from + to); else {}
  move(discs - 1, from, 6 - from - to);
  move(1, from, to);
  move(discs - 1, 6 - from - to, to);
}

int main() { move(3, 1, 3); }
