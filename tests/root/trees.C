// Writes trees of plain branches into the current folder: root -l -b -q trees.C
#include "values.h"

// One branch of each plain kind. The baskets hold 16 entries.
void leaves() {
    TFile file("leaves.root", "recreate", "", Uncompressed);
    TTree tree("events", "");
    tree.SetAutoFlush(16);
    bool flag; Char_t i8; UChar_t u8; Short_t i16; UShort_t u16; Int_t i32, n; UInt_t u32; Long64_t i64; ULong64_t u64;
    Long_t wide; float f32, fixed[2][3], counted[4], pairs[4][2]; double f64; char name[301];
    struct { double a; int m; float x[4]; } list;
    struct { int b; short y[4]; } outside;
    tree.Branch("flag", &flag); tree.Branch("i8", &i8, "i8/B"); tree.Branch("u8", &u8); tree.Branch("i16", &i16);
    tree.Branch("u16", &u16); tree.Branch("i32", &i32); tree.Branch("u32", &u32); tree.Branch("i64", &i64);
    tree.Branch("u64", &u64); tree.Branch("long", &wide, "long/G"); tree.Branch("f32", &f32); tree.Branch("f64", &f64);
    tree.Branch("f16", &f32, "f16/f"); tree.Branch("f16_range", &f32, "f16_range/f[0,64,8]");
    tree.Branch("d32", &f64, "d32/d"); tree.Branch("d32_bits", &f64, "d32_bits/d[0,0,10]");
    tree.Branch("d32_range", &f64, "d32_range/d[-64,64,20]");
    tree.Branch("name", name, "name/C"); tree.Branch("n", &n); tree.Branch("fixed", fixed, "fixed[2][3]/F");
    tree.Branch("counted", counted, "counted[n]/F"); tree.Branch("pairs", pairs, "pairs[n][2]/F");
    tree.Branch("counted16", counted, "counted16[n]/f[0,0,12]");
    tree.Branch("list", &list, "a/D:m/I:x[m]/F"); tree.Branch("outside", &outside, "b/I:y[n]/S");
    ROOT::TIOFeatures features;
    features.Set(ROOT::Experimental::EIOFeatures::kGenerateOffsetMap);
    tree.SetIOFeatures(features);
    std::vector<float> sized;
    tree.Branch("no_offsets", counted, "no_offsets[n]/F"); tree.Branch("sized", &sized);
    for (int i = 0; i < Entries; i++) {
        flag = i % 2; i64 = wide = i32 = i16 = i8 = outside.b = Whole(i, 0);
        u8 = 255 - i; u16 = 65535 - i; u32 = ~0u - i; u64 = ~0ull - i;
        list.a = f64 = f32 = Real(i, 0); list.m = n = Items(i);
        strcpy(name, Text(i, 0).c_str());
        for (int k = 0; k < 6; k++) fixed[k / 3][k % 3] = Real(i, k);
        for (int k = 0; k < 4; k++) list.x[k] = pairs[k][0] = pairs[k][1] = counted[k] = Real(i, k), outside.y[k] = Whole(i, k);
        refill(sized, i, Real);
        tree.Fill();
    }
    file.Write();
}

// Fills a tree with "x" and "counted", and calls `after` with the number of entries so far.
template <class After> void plain(const char* name, int entries, After after) {
    TTree tree(name, "");
    double x; int n; float counted[4];
    tree.Branch("x", &x); tree.Branch("n", &n); tree.Branch("counted", counted, "counted[n]/F");
    for (int i = 0; i < entries; i++) {
        x = Real(i, 0); n = Items(i);
        for (int k = 0; k < n; k++) counted[k] = Real(i, k);
        tree.Fill();
        after(tree, i + 1);
    }
}

void directories() {
    TFile file("directories.root", "recreate", "", Uncompressed);
    plain("cycles", Entries, [](TTree& tree, int filled) { if (filled % 20 == 0) tree.Write(); });
    TNtuple table("table", "", "u:v");
    for (int i = 0; i < Entries; i++) table.Fill(Real(i, 0), Whole(i, 0));
    table.Write();
    file.mkdir("outer")->mkdir("inner")->cd();

    // Written without a flush, the last baskets stay within the tree's own record.
    plain("embedded", Entries, [](TTree& tree, int filled) {
        if (filled == 16) tree.FlushBaskets();
        if (filled == Entries) gDirectory->WriteTObject(&tree);
    });
}

// A copy of a file while it is being written, after its tree was saved with 24 entries.
void unclosed() {
    TFile file("open.root", "recreate");
    plain("events", Entries, [&](TTree& tree, int filled) {
        if (filled == 24) tree.AutoSave("FlushBaskets");
        if (filled < Entries) return;
        tree.FlushBaskets(); file.Flush();
        gSystem->CopyFile("open.root", "unclosed.root", true);
    });
    gSystem->Unlink("open.root");
}

// The last entry has 2.2 million numbers, which take two compression blocks.
void compressed(const char* name, int setting) {
    TFile file(name, "recreate", "", setting);
    TTree tree("events", "");
    std::vector<double> values;
    tree.Branch("values", &values, 4000);
    for (int i = 0; i < Entries; i++) {
        values.assign(i == Entries - 1 ? 2200000 : 50, Real(i, 0));
        values.back() = Whole(i, 0);
        tree.Fill();
    }
    file.Write();
}

void trees() {
    leaves(); directories(); unclosed();
    compressed("zlib.root", 109); compressed("lzma.root", 201); compressed("lz4.root", 404); compressed("zstd.root", 505);
}
