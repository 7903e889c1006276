// Writes objects.root into the current folder. Its classes need dictionaries, so compile it: root -l -b -q objects.C+g
#include <Math/Vector4D.h>
#include <ROOT/RVec.hxx>
#include <TClonesArray.h>
#include <TFile.h>
#include <TLorentzVector.h>
#include <TTree.h>
#include <map>
#include "values.h"

struct Track : TObject {
    Float_t PT;
    Double32_t Rounded;
    Float16_t Stepped; //[0,64,8]
    TLorentzVector P4;
    TString Label;
    ClassDefOverride(Track, 1)
};

struct Summary {
    int n = 0;
    float* counted = nullptr; //[n]
    std::map<int, int> lookup;
    std::string label;
    std::vector<double> list;
    Triple where;
    double last;
};

#ifdef __ROOTCLING__
#pragma link C++ class Triple+;
#pragma link C++ class Charged+;
#pragma link C++ class Hit+;
#pragma link C++ class Track+;
#pragma link C++ class Summary+;
#pragma link C++ class std::vector<Hit>+;
#pragma link C++ class std::vector<TLorentzVector>+;
#pragma link C++ class std::vector<ROOT::Math::PtEtaPhiMVector>+;
#endif

void objects() {
    TFile file("objects.root", "recreate", "", Uncompressed);
    TTree tree("events", "");
    std::vector<float> floats; std::vector<bool> flags; std::vector<std::string> names; ROOT::RVecI rvec;
    std::vector<std::vector<double>> nested; std::string name; TString tname; std::map<int, int> lookup;
    TLorentzVector p4; ROOT::Math::PtEtaPhiMVector polar; ROOT::Math::XYZTVector cartesian;
    std::vector<TLorentzVector> p4s; std::vector<ROOT::Math::PtEtaPhiMVector> polars;
    std::vector<Hit> hits; TClonesArray tracks("Track"); Summary summary; float counted[4];
    summary.counted = counted;
    auto* p4Pointer = &p4;
    tree.Branch("floats", &floats); tree.Branch("flags", &flags); tree.Branch("names", &names); tree.Branch("rvec", &rvec);
    tree.Branch("nested", &nested); tree.Branch("name", &name); tree.Branch("tname", &tname);
    tree.Branch("lookup", &lookup, 32000, 0);
    tree.Branch("p4", &p4); tree.BranchOld("p4_old", "TLorentzVector", &p4Pointer, 32000, 0); tree.Branch("p4s", &p4s, 32000, 0);
    tree.Branch("polar", &polar); tree.Branch("cartesian", &cartesian, 32000, 0);
    tree.Branch("polars", &polars); tree.Branch("polars_whole", &polars, 32000, 0);
    tree.Branch("hits", &hits); tree.Branch("hits_whole", &hits, 32000, 0); tree.Branch("Track", &tracks);
    tree.Branch("summary.", &summary); tree.Branch("summary_whole", &summary, 32000, 0);
    for (int i = 0; i < Entries; i++) {
        auto lorentz = [](int i, int k) { double r = Real(i, k); return TLorentzVector(r, 2 * r, 3 * r, 4 * r); };
        auto ptEtaPhiM = [](int i, int k) { return ROOT::Math::PtEtaPhiMVector(Real(i, k), 1, 2, 2 * Real(i, k)); };
        refill(floats, i, Real); refill(rvec, i, Whole); refill(names, i, Text); refill(hits, i, hit);
        refill(flags, i, [](int i, int k) { return (i + k) % 2; });
        refill(nested, i, [](int i, int k) { return std::vector<double>(k, Real(i, k)); });
        refill(p4s, i, lorentz); refill(polars, i, ptEtaPhiM); refill(summary.list, i, Real);
        tname = summary.label = name = Text(i, 0); lookup[i % 3] = summary.lookup[i % 3] = i;
        p4 = lorentz(i, 0); polar = ptEtaPhiM(i, 0); cartesian.SetXYZT(p4.X(), p4.Y(), p4.Z(), p4.T());
        summary.n = Items(i); summary.where = hit(i, 0).momentum; summary.last = Real(i, 0);
        tracks.Clear();
        for (int k = 0; k < Items(i); k++) {
            auto* track = (Track*)tracks.ConstructedAt(k);
            counted[k] = track->PT = track->Rounded = track->Stepped = Real(i, k);
            track->P4 = lorentz(i, k); track->Label = Text(i, k);
        }
        tree.Fill();
    }
    file.Write();
}
