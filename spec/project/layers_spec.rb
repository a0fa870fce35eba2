# frozen_string_literal: true

RSpec.describe "The source has no circle of dependencies" do
  root = Subprocess::ROOT

  def code_of(path) = File.readlines(path, encoding: "UTF-8").grep_v(%r{\A\s*(#\s|//)}).join

  # What is left once everything that depends on nothing else has been taken away, again and again.
  def circles_in(graph)
    rest = graph.select { |node, used| (used - [node]).any? { |other| graph.key?(other) } }
    rest.size == graph.size ? rest.keys : circles_in(rest)
  end

  describe "between the layers of lib/" do
    def self.heads_another_layer?(path, layer)
      inner = Dir["#{path.delete_suffix(".rb")}/*.rb"]
      inner.any? && !inner.intersect?(layer)
    end
    # From the bottom up, as patterns for the files under lib/object_protocol.
    layers = [
      %w[version errors support support/*], %w[language/printing{,/*}],
      %w[language/definition{,/*} sent_message], %w[reporting{,/*}], %w[documenting{,/*}],
      %w[checking/watching{,/*}], %w[checking/matching{,/*}], %w[checking/vetting{,/*}],
      %w[checking{,/*} execution satisfaction_attempt], %w[checking/sending{,/*}],
      %w[enforcing/findings{,/*} finding], %w[enforcing{,/*} current_run],
      %w[adapters/* middleware documentation_formatter rspec minitest test_unit cucumber],
      %w[rules/**/* rails ruby], %w[command{,/**/*}]
    ]
    files = layers.map do |names|
      names.flat_map { |name| Dir["#{root}/lib/object_protocol/#{name}.rb"] }
    end
    # A file that has a folder of its own belongs with that, and not with its neighbours.
    files.each { |paths| paths.reject! { |path| heads_another_layer?(path, paths) } }
    # The public class and the adapters call each other.
    files[layers.index { |names| names.include?("adapters/*") }] << "#{root}/lib/object_protocol.rb"

    def constants_in(paths)
      paths.flat_map { |path| code_of(path).scan(/^  (?:class|module) (\w+)/) }.flatten.uniq
    end

    # Those that are not defined nearer by, as `Definition::Count` would be.
    def constants_used_in(paths)
      code = paths.map { |path| code_of(path) }.join.gsub(/".*"| # .*/, "")
      used = code.scan(/(?<![:\w])[A-Z]\w+/) + code.scan(/\bObjectProtocol\.(?=\w)/)
      used - code.scan(/^ {4,}(?:class |module )?([A-Z]\w+)(?: =| <|$)/).flatten
    end

    it "which have every file" do
      expect(files.flatten).to match_array(Dir["#{root}/lib/**/*.rb"])
    end

    layers.each_with_index do |names, index|
      it "since #{names.first} uses nothing above it" do
        higher_files = files.drop(index + 1).flatten
        higher = constants_in(higher_files) - constants_in(files[index])
        higher << "ObjectProtocol." if higher_files.include?("#{root}/lib/object_protocol.rb")
        expect(constants_used_in(files[index]) & higher).to eq([])
      end
    end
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

  Dir["#{root}/ext/{object_protocol/src/*,object_protocol_*/src}/"].each do |folder|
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
