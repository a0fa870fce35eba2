# frozen_string_literal: true

class ObjectProtocol
  module Documenting
    # Walks a definition as a sequence diagram. A subclass supplies one tool's syntax.
    class Diagram
      # Mermaid refuses more than 50,000 characters. This leaves room to close what is open.
      CHARACTERS = 42_000
      LABEL_WIDTH = 70
      FRAMES = {
        in_any_order: [:any_order, "in any order"], in_parallel: [:par, "in parallel"],
        one_of: [:alt, "one of"],
        optionally: [:opt, "optionally"]
      }.freeze
      NEGATIONS = { doesnt_send: "not here" }.freeze

      def initialize(definition, note: nil)
        @definition = definition
        @note = note
        @label = Label.new(LABEL_WIDTH)
        # Ids of our own, since a name such as `end` or `title` is a keyword in both tools.
        numbered = definition.shown_names.each.with_index(1)
        @ids = numbered.to_h.transform_values { |number| "p#{number}" }
        if @ids.empty? || definition.messages.any? { |node| node.sender.name.nil? || node.kind }
          @ids = { nil => "p0", **@ids }
        end
      end

      def to_s
        @lines = []
        @size = @depth = @left_out = 0
        opening(@definition.title && text(@definition.title, 200)).each { |line| write(line) }
        draw_all
        [*@lines, *closing, ""].join("\n")
      end

      private

      def draw_all
        @ids.each { |name, id| write(name ? participant(id, text(name)) : outsider(id, "anyone")) }
        draw(@definition.expectations)
        remark_if_strict(@definition.expectations)
        remark("#{Text.count(@left_out, "more step")} not drawn") if @left_out.positive?
        remark(@note) if @note
      end

      def draw(expectations)
        expectations.each do |node|
          next if node.form == :no_other_messages
          next @left_out += 1 if full?

          node.message? ? counted(node) : group(node)
        end
      end

      def group(node)
        case node.form
        when :for_each then clause(node, :loop)
        when :during_each then clause(node, :loop) do |draw_block|
          call(node.call, nil, &draw_block)
        end
        when :whenever then whenever(node)
        when :outside then clause(node, :region)
        when :in_order then draw(node.expectations)
        when :repeatedly then frame(:loop, node.count.to_words, [node.expectations])
        when :optionally then frame(*FRAMES[:optionally], [node.expectations])
        else
          # A `never_sends` holds wherever it is written, so it is no branch.
          nevers, members = node.expectations.partition { |member| member.form == :never_sends }
          frame(*FRAMES.fetch(node.form), members.empty? ? [[]] : members.map { |member| [member] })
          draw(nevers)
        end
      end

      def clause(node, kind)
        draw_block = proc do
          draw(node.members)
          remark_if_strict(node.members)
        end
        frame(kind, escape(@label.of_clause(node)), [[]]) do
          block_given? ? yield(draw_block) : draw_block.call
        end
      end

      def whenever(node)
        clause(node, :loop) do |draw_block|
          call(node.call, nil)
          draw_block.call
        end
      end

      def remark_if_strict(nodes)
        remark("no other messages") if nodes.any? { |node| node.form == :no_other_messages }
      end

      def frame(kind, label, sections)
        write(frame_opening(kind, label))
        sections.each_with_index do |section, index|
          break @left_out += sections.size - index if index.positive? && full?

          write(frame_divider(kind, kind == :alt ? "or" : "and")) if index.positive?
          nested { block_given? ? yield : draw(section) }
        end
        write("end")
      end

      # Neither tool can lay out a frame with nothing in it.
      def nested
        before = @lines.size
        @depth += 1
        yield
        remark(full? ? "..." : "nothing") if @lines.size == before
        @depth -= 1
      end

      def counted(node)
        return message(node) unless node.count && (node.count.max || 2) > 1

        frame(:loop, node.count.to_words, [[]]) { message(node) }
      end

      def message(node)
        if node.negative?
          label = "[#{NEGATIONS.fetch(node.form, "never")}] #{escape(@label.of_message(node))}"
          return write(forbidden(*ends_of(node), label))
        end

        suffix = " (#{node.count.to_words})" if node.count&.max == 1
        node.members ? call(node, suffix) { draw(node.members) } : call(node, suffix)
      end

      # The block draws what happens before it returns.
      def call(node, suffix)
        from, to = ends_of(node)
        write(arrow(from, to, "#{escape(@label.of_message(node))}#{suffix}"))
        unless block_given?
          return node.outcome && write(reply(to, from, escape(@label.of_outcome(node.outcome))))
        end

        write("activate #{to}")
        yield
        write(reply(to, from, escape(@label.of_outcome(node.outcome))))
        write("deactivate #{to}")
      end

      def ends_of(node) = @ids.values_at(node.sender.name, node.receiver.name)

      def remark(words) = write(note(@ids.values.values_at(0, -1).uniq.join(","), escape(words)))

      def text(words, width = LABEL_WIDTH) = escape(Text.clip(words.to_s, width))

      # Each open frame or call will need a few more lines.
      def full? = @size + (100 * @depth) > CHARACTERS

      def write(line)
        @lines << "#{"  " * [@depth + (@lines.empty? ? 0 : 1), 10].min}#{line}"
        @size += @lines.last.size + 1
      end
    end
  end
end
