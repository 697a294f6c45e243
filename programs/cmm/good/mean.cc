// The sum is an int, and becomes a double only beside 2.0.
double mean(int a, int b) { return (a + b) / 2.0; }

int main() { printDouble(mean(3, 4)); }
