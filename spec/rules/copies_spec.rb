# frozen_string_literal: true

RSpec.describe "A renamed copy of the ready-made rule", :rails, :slow, :subprocess do
  originals = Dir["#{Subprocess::ROOT}/lib/object_protocol/rules/*.rb"]
  names = originals.map { |path| File.basename(path, ".rb") }

  before(:context) do
    options = originals.zip(names).flat_map do |path, name|
      write("#{name}.rb", File.read(path).sub("  :#{name},", "  :our_#{name},"))
      ["-r", "#{folder}/#{name}.rb"]
    end
    copies = names.map { |name| "our_#{name}" }
    @of_originals = RuleCases.findings_of("one_of_each.rb", names.join(","))
    @of_copies = RuleCases.findings_of("one_of_each.rb", copies.join(","), *options)
  end

  def found_by(rule, findings)
    found = findings.select { |finding| finding["rule"] == rule }
    found.map { |finding| finding.slice("place", "via", "message", "subject", "severity", "fix") }
  end

  names.each do |name|
    it "#{name} finds what the original does" do
      wanted = found_by(name, @of_originals)
      expect(found_by("our_#{name}", @of_copies)).to match_array(wanted).and be_any
    end
  end
end
