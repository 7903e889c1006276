// Writes large.root, whose tree starts before 2 GB and ends beyond 4 GB. Keys that are never written leave holes between.
void large() {
    TFile file("large.root", "recreate");
    TTree tree("events", "");
    double x;
    tree.Branch("x", &x);
    for (int i = 0; i < 60; i++) {
        x = i;
        tree.Fill();
        if (i % 10 == 9 && i < 50) {
            tree.FlushBaskets();
            TKey hole("hole", "", TObject::Class(), 1000000000, &file);
        }
    }
    file.mkdir("beyond")->cd();
    tree.CloneTree();
    file.Write();
}
