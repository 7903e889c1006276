// What the ROOT files of the tests hold. Entry i has i % 4 items, and the value of item k follows from i and k, so the tests
// know every value without any reader.
#include <string>
#include <vector>

struct Triple { float x, y, z; };
struct Charged { int charge; };
struct Hit : Charged { Triple momentum; std::string label; std::vector<short> cells; float pair[2]; };

const int Entries = 40;

// For the files that are mutated, so that a change gets past the decompressor to the reader.
const int Uncompressed = 0;

int Items(int i) { return i % 4; }
double Real(int i, int k) { return i + 0.25 * k + 0.5; }
int Whole(int i, int k) { return 3 * i + k - 20; }
std::string Text(int i, int k) { return std::string(i == 7 ? 300 : (i + k) % 3, 'a' + i % 26); }

template <class List, class Make> void refill(List& list, int i, Make make) {
    list.clear();
    for (int k = 0; k < Items(i); k++) list.push_back(make(i, k));
}

Hit hit(int i, int k) {
    float r = Real(i, k);
    return {{Whole(i, k)}, {r, 2 * r, 3 * r}, Text(i, k), std::vector<short>(k, Whole(i, k)), {r, r}};
}
