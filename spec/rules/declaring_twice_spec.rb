# frozen_string_literal: true

require "tmpdir"

RSpec.describe "A rule that one line declares twice", :subprocess do
  # Writes each source in turn to one file, and loads that.
  def outcome_of(*sources)
    Dir.mktmpdir do |folder|
      run_ruby("-robject_protocol", "-e", <<~RUBY, "#{folder}/rules.rb", *sources).first
        path, *sources = ARGV
        def forbid(words, name) = words.anyone.never_sends(name).to(words.any_instance_of(Array))
        begin
          for source in sources
            File.write(path, source)
            load path
          end
          puts "declared"
        rescue ObjectProtocol::DefinitionError => error
          puts error.message
        end
      RUBY
    end
  end

  loops = {
    "titles" => "%w[A B].each { ObjectProtocol.rule(:ours, title: _1) { forbid(self, :pop) } }",
    "variables" => "%i[pop shift].each { |one| ObjectProtocol.rule(:ours) { forbid(self, one) } }",
    "for values" => "for one in %i[a b] do ObjectProtocol.rule(:ours) { forbid(self, one) } end",
    "blocks" => "[proc { :a }, proc { :b }].each { ObjectProtocol.rule(:ours, &_1) }"
  }
  loops.each do |difference, source|
    it "is refused with other #{difference}" do
      expect(outcome_of(source)).to include("already declared the rule ours", "name of its own")
    end
  end

  it "is allowed if nothing differs" do
    expect(outcome_of("2.times { ObjectProtocol.rule(:ours) { forbid(self, :pop) } }"))
      .to eq("declared\n")
  end

  it "is replaced when its file is loaded again, changed or not" do
    source = 'mark = Object.new; ObjectProtocol.rule(:ours, title: "A") { forbid(self, :pop) }'
    expect(outcome_of(source, source, source.sub('"A"', '"Another"'))).to eq("declared\n")
  end
end
