# frozen_string_literal: true

class ObjectProtocol
  module Documenting
    # A Markdown page of protocols, each with its diagram and the examples that checked it.
    class Page
      Section = Struct.new(:definitions, :diagram, :examples, :exercised, :untaken)

      def initialize
        @sections = {}
      end

      # A protocol in a `let` is defined anew for each example, and is still one section.
      def add(definition, example = nil)
        diagram = Mermaid.new(definition).to_s
        section = @sections[[definition.location, diagram]] ||= Section.new([], diagram, [])
        section.definitions |= [definition]
        section.examples << example if example
        section
      end

      # `exercised` is how many examples did.
      def add_enforced(definition, exercised)
        section = add(definition)
        section.exercised = (section.exercised || 0) + exercised
      end

      # Notes the lines that a satisfied check has had messages for.
      def add_taken(check)
        lines = check.definition.messages
        section = add(check.definition)
        section.untaken ||= lines.each_index.reject { |id| lines[id].negative? }
        section.untaken.select! { |id| check.native.fitting(id).empty? }
      end

      def to_s
        constants = constant_names
        texts = @sections.values.map { |section| section_text(section, constants) }.sort
        ["# Protocols\n", *(texts.empty? ? "The suite checked no protocols.\n" : texts)].join("\n")
      end

      private

      def section_text(section, constants)
        definition = section.definitions.first
        heading = definition.title || section.definitions.filter_map { |one| constants[one] }.min ||
                  "Protocol of #{definition.shown_names.join(", ")}"
        examples = example_lines(section).sort
        examples.unshift("\nChecked by:\n\n") if examples.any?
        examples.concat(untaken_lines(section)) if examples.any?
        diagram = "```mermaid\n#{section.diagram}```\n"
        "## #{escape(heading)}\n\n#{diagram}#{enforcement(section.exercised)}#{examples.join}"
      end

      def example_lines(section)
        has_branches = branches?(section.definitions.first.expectations)
        section.examples.map do |description, result|
          result = "passed, by one of its paths" if has_branches && result == "passed"
          "- #{escape(description)}: **#{result}**\n"
        end
      end

      def untaken_lines(section)
        lines = section.definitions.first.messages.values_at(*section.untaken).map do |line|
          text = Quiet.run { Printing::Lines.new(nil, 120).expectation(line) }
          "- #{escape(text)}\n"
        end
        lines.empty? ? [] : ["\n**Not taken** by any of these:\n\n", *lines]
      end

      def branches?(nodes)
        nodes.any? do |node|
          is_branch = node.form == :one_of || (!node.message? && node.skippable?)
          is_branch || branches?(node.members || [])
        end
      end

      def enforcement(exercised)
        return unless exercised
        if exercised.zero?
          return "\nEnforced, but **never exercised**: no example sent its messages.\n"
        end

        "\nEnforced, and exercised by #{Text.count(exercised, "example")}.\n"
      end

      # Ruby does not name an object after its constant, so look in the files that define protocols.
      def constant_names
        paths = @sections.keys.filter_map { |location, _| location&.path }
        ObjectSpace.each_object(Module).with_object({}.compare_by_identity) do |mod, names|
          protocols_in(mod, paths).each do |definition, name|
            names[definition] = [names[definition], name].compact.min
          end
        end
      end

      def protocols_in(mod, paths)
        prefix = Reflection.name_of(mod)
        return [] unless prefix

        Module.instance_method(:constants).bind_call(mod, false).filter_map do |name|
          unless paths.include?(mod.const_source_location(name, false)&.first) &&
                 !mod.autoload?(name)
            next
          end

          value = mod.const_get(name, false)
          if ObjectProtocol === value
            [Definition.of(value), mod == Object ? name.to_s : "#{prefix}::#{name}"]
          end
        end
      end

      def escape(text)
        line = Text.without_addresses(Text.clean(text)).strip
        line.gsub(/[\\`*_\[\]<>#&|~$!]|\A[-+=]/) { |mark| "\\#{mark}" }.sub(/\A(\d+)([.)])/,
                                                                            "\\1\\\\\\2")
      end
    end
  end
end
