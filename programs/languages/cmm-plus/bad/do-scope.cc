// The condition stands outside the braces of the body.
int main() {
  do {
    int n = readInt();
  } while (n > 0);
}
