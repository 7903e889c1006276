using System.Xml.Linq;
using Optimass.Dsl.Diagnostics;
using Optimass.Text;

namespace Optimass.Dsl.Import;

/// <summary>The elements and attributes of an OptiMass card. All others, which OptiMass passes over, get a warning.</summary>
internal static class XmlSchema
{
    private const string CodeHelp =
        "if it changes a setting, such as eta_s, give the value in a <param>; only the paper's methods use these";

    private static readonly string[] Properties = ["name", "mass", "invisible", "optimize_target"];

    private static readonly Dictionary<string, (string[] Attributes, string[] Children)> Elements = new()
    {
        ["ProcessCard"] = (["description", "classname", "debug", "version", "transverse_projection"],
        [
            "DecayChains", "ParticleMassFunction", "ParticleLabels", "ParticleProperties", "ParticleInvisibleSubsystem",
            "Constraints", "ALM", "Minuit", "Calc",
        ]),
        ["DecayChains"] = ([], ["DecayChain"]),
        ["ParticleMassFunction"] = ([], ["ParticleGroup"]),
        ["ParticleGroup"] = (["mass_function", "group_function"], ["Particle", "ParticleGroup"]),
        ["ParticleGroup/Particle"] = (["label", "mass_function"], []),
        ["ParticleLabels"] = ([], ["Particle"]),
        ["ParticleLabels/Particle"] = (["label", .. Properties], []),
        ["ParticleProperties"] = ([], ["Particle"]),
        ["ParticleProperties/Particle"] = (Properties, []),
        ["ParticleInvisibleSubsystem"] = ([], ["Subsystem"]),
        ["Subsystem"] = (["set_value"], ["Particle"]),
        ["Subsystem/Particle"] = (["label"], []),
        ["Constraints"] = (["penalty_init"], ["Constraint"]),
        ["Constraint"] = (["type", "multiplier_init"], []),
        ["ALM"] = ([], ["param"]),
        ["Minuit"] = ([], ["param", "strategy"]),
        ["param"] = (["name", "value"], []),
        ["strategy"] = (["method", "possible_methods"], []),
    };

    public static void Check(XmlSource source, XElement element)
    {
        var (attributes, children) = Elements.GetValueOrDefault(
            $"{element.Parent?.Name}/{element.Name}", Elements.GetValueOrDefault($"{element.Name}", ([], [])));
        foreach (XAttribute attribute in element.Attributes())
        {
            if (attribute.Name.Namespace == XNamespace.None && !attribute.IsNamespaceDeclaration && attribute.Name != "desc")
                CheckName(source.Place(attribute), $"{attribute.Name}", attributes, $"<{element.Name}> has no attribute");
        }

        foreach (XElement child in element.Elements())
        {
            if (child.Name == "code")
                LeaveOutCode(source, child);
            else if (!CheckName(source.Place(child), $"{child.Name}", children, $"<{element.Name}> has no element"))
                continue;
            else if (IsSingle(child) && element.Element(child.Name) != child)
                source.Place(child).Warn($"only the first <{child.Name}> counts, as in OptiMass", "merge the two");
            else
                Check(source, child);
        }
    }

    /// <summary>Warns of an element that holds C++.</summary>
    private static void LeaveOutCode(XmlSource source, XElement element)
    {
        if (element.Nodes().OfType<XText>().Any(text => !string.IsNullOrWhiteSpace(text.Value)))
            source.Place(element).Warn("this C++ is left out and never run", CodeHelp, Code.XmlLeftOut);
    }

    /// <summary>Whether a name is among the known ones; if not, warns that it is ignored.</summary>
    public static bool CheckName(XmlPlace place, string name, IReadOnlyCollection<string> known, string refusal)
    {
        if (known.Contains(name))
            return true;
        place.Warn($"{refusal} '{name}', so it is ignored, as in OptiMass",
            Spelling.Nearest(name, known) is string near ? $"did you mean '{near}'?" : "remove it");
        return false;
    }

    private static bool IsSingle(XElement element) =>
        element.Parent!.Parent is null || element.Parent.Name == "ParticleMassFunction" || element.Name == "strategy";
}
