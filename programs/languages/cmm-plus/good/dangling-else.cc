// An else belongs to the nearest if, unless braces say otherwise.
void nearest(bool a, bool b) {
  if (a) if (b) printInt(1); else printInt(2);
}

void braced(bool a, bool b) {
  if (a) { if (b) printInt(3); } else printInt(4);
}

int main() {
  nearest(true, false);
  nearest(false, false);
  braced(true, false);
  braced(false, false);
}
