// Strings, and the escapes that they can hold.
int main() {
  string name = readString();
  string line = "\"Hello,\t" + name + "\" \\ 100% {#1} & <b>$x^2_~</b>";
  if (name != "" == true) printString(line); else printString("nobody");
}
