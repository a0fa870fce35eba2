# frozen_string_literal: true

RSpec.describe "The source has no circle of dependencies" do
  root = Subprocess::ROOT

  def code_of(path) = File.readlines(path, encoding: "UTF-8").grep_v(%r{\A\s*(#\s|//)}).join

  # What is left once everything that depends on nothing else has been taken away, again and again.
  def circles_in(graph)
    rest = graph.select { |node, used| (used - [node]).any? { |other| graph.key?(other) } }
    rest.size == graph.size ? rest.keys : circles_in(rest)
  end

  it "between the layers of lib/" do
    layers = %w[support printing definition watching matching vetting reporting documenting
                checking sending findings enforcing ruby rails command adapters]
    graph = layers.to_h do |layer|
      paths = Dir["#{root}/lib/object_protocol/#{layer}{.rb,/**/*.rb}"]
      code = paths.map { |path| code_of(path) }.join.gsub(/"[^"\n]*"/, "")
      [layer, layers.select { |other| code.match?(/(?<![:\w])#{other.capitalize}(::|\.\w)/) }]
    end
    found = graph.reject do |layer, used|
      used.all? { |other| layers.index(other) <= layers.index(layer) }
    end
    expect(found).to eq({})
  end

  it "and reaches into no private method of its own" do
    code = Dir["#{root}/lib/**/*.rb"].map { |path| code_of(path) }.join
    # These two are RSpec's, and the user's.
    expect(code.scan(/(\w+)\.__send__/).flatten.sort).to eq(%w[helper matcher])
  end

  it "between the folders of the extension" do
    folders = Dir["#{root}/ext/object_protocol/src/*/"]
    graph = folders.to_h do |folder|
      code = Dir["#{folder}*.rs"].map { |path| code_of(path) }.join
      [File.basename(folder), code.scan(/crate::(\w+|\{[^;]*\})/).join(" ").scan(/(?<!::)\b\w+/)]
    end
    expect(circles_in(graph)).to eq([])
  end

  Dir["#{root}/ext/{object_protocol/src/*,object_protocol_{core,frames}/src}/"].each do |folder|
    it "between the files of #{folder.delete_prefix("#{root}/")}" do
      parent = folder.end_with?("/src/") ? "crate" : "(?:super|crate::#{File.basename(folder)})"
      graph = Dir["#{folder}*.rs"].to_h do |path|
        code = code_of(path).split("#[cfg(test)]").first
        [File.basename(path, ".rs"),
         code.scan(/\b#{parent}::(\w+|\{[^;]*\})/).join(" ").scan(/\w+/)]
      end
      expect(circles_in(graph.except("mod", "lib"))).to eq([])
    end
  end
end
