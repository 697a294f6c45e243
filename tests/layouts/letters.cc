// Every letter of Latin-1 can stand in a name.
int main() {
  int ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏ = 1;
  int ÐÑÒÓÔÕÖØÙÚÛÜÝÞß = 2;
  int àáâãäåæçèéêëìíîï = 3;
  int ðñòóôõöøùúûüýþÿ = 4;
}
