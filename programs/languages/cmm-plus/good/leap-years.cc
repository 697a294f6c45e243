// % binds as tightly as *, and ! more tightly than &&.
bool divides(int d, int n) { return n % d == 0; }

bool leap(int year) { return !divides(100, year) && divides(4, year) || divides(400, year); }

int main() {
  for (int year = 1900; year <= 2000; year = year + 20)
    if (!leap(year)) printInt(year);
}
